# Newton's method on z³ − 1, coloured by the root that it finds.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: newton, wrap: cycle, repeat: 1.6}
    camera: {scale: 240}
    palette: ["#ff5c57", "#ffc94d", "#3fd6a0", "#35a7ff", "#b06bff", "#ff5c57"]
