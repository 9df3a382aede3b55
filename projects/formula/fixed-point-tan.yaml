# Where repeating tan z settles, and how soon.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fixed-point-tan, iterations: 400, coloring: smooth, curve: 0.7}
    camera: {scale: 130}
    palette: ["#031412", "#0a5c52", "#3fcf8e", "#f1ffc2", "#ffb84d"]
