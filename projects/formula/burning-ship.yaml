# The largest of the small ships in the Burning Ship, the right way up.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: burning-ship, iterations: 300, curve: 0.8, relative: true}
    camera: {x: -1.755, y: -0.03, scale: 5647, rotate: 180}
    palette: ["#0b0410", "#7a0f2b", "#f2571b", "#ffd36b", "#fffbea"]
