# Manowar's Julia set.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: manowar-julia, iterations: 400, curve: 0.7}
    camera: {x: -0.35, scale: 320}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
