# A Julia set of the Burning Ship.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: burning-ship-julia, constant: {x: 0.675, y: -1.15}, curve: 0.9, repeat: 2}
    camera: {scale: 192}
    palette: ["#0b0410", "#7a0f2b", "#f2571b", "#ffd36b", "#fffbea"]
