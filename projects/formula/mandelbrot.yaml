# The Mandelbrot set: the points c for which z² + c stays bounded from 0.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: mandelbrot, iterations: 500, curve: 0.75, repeat: 1.3}
    camera: {x: -0.7, scale: 218}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
