# The Julia set of any power of z.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: julia-power, power: 4, constant: {x: 0.6, y: 0.55}, curve: 0.7, repeat: 1.5}
    camera: {scale: 218}
    palette: ["#031412", "#0a5c52", "#3fcf8e", "#f1ffc2", "#ffb84d"]
