# From a model of how a magnet loses its order with heat.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: magnet, curve: 0.7, repeat: 1.4}
    camera: {x: 1.3, scale: 114}
    palette: ["#0b0410", "#7a0f2b", "#f2571b", "#ffd36b", "#fffbea"]
