# The Mandelbrot set of the conjugate of z.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: tricorn, coloring: orbit-trap, repeat: 1.3}
    camera: {x: -0.3, scale: 150}
    palette: ["#0a0618", "#43198c", "#d13fa8", "#ffb98a", "#fff8e6"]
