# The Buddhabrot: where the orbits go that escape from the Mandelbrot set.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: mandelbrot, coloring: buddhabrot, iterations: 2000, warm_up: 8}
    camera: {x: -0.45, scale: 205, rotate: 90}
    quality: 30
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
