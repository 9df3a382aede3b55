# The values that a x (1 − x) settles among, for each a from left to right.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: logistic-map}
    camera: {x: 3.25, y: 0.5, scale: 505}
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
    quality: 40
