# Where repeating sin z settles, and how soon.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fixed-point-sin, iterations: 400, coloring: smooth, curve: 0.6}
    camera: {scale: 80}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
