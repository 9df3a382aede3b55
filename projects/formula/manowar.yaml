# Each step adds the z of the step before as well.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: manowar, iterations: 400, curve: 0.7, repeat: 0.8}
    camera: {x: -0.11, scale: 1129}
    palette: ["#031412", "#0a5c52", "#3fcf8e", "#f1ffc2", "#ffb84d"]
