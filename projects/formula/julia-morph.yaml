# A loop in which a Julia set's constant circles just outside the Mandelbrot set.
flamereel: 1
size: [640, 360]
loop: true
frames: 240
keys:
  - name: Julia morph
    fractal: {name: julia, iterations: 600, constant: {x: -0.775, y: 0.19}, curve: 0.6, repeat: 0.8}
    camera: {scale: 190}
    palette: {red: [1, 0.72, 0.16], green: [0.85, 0.6, 0.17], blue: [0.95, 0.42, 0.16]}
modulators:
  - {path: fractal.constant.x, wave: sine, amount: 0.025}
  - {path: fractal.constant.y, wave: sine, amount: 0.03, phase: 0.25}
