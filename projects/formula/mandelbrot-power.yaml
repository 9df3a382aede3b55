# The Mandelbrot set of any power of z, which can be keyed.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: mandelbrot-power, iterations: 300, curve: 0.6, repeat: 1.6}
    camera: {scale: 192}
    palette: ["#0a0618", "#43198c", "#d13fa8", "#ffb98a", "#fff8e6"]
