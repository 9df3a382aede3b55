# The Julia set of c sin z.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: sinoidal, curve: 0.6, repeat: 1.5}
    camera: {scale: 74}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
