# Where repeating tan z settles, coloured by how near it comes to the axes.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: fixed-point-tan, tolerance: 0.05, coloring: orbit-trap, relative: true}
    camera: {scale: 130}
    palette: ["#031412", "#0a5c52", "#3fcf8e", "#f1ffc2", "#ffb84d"]
