# Sierpinski's triangle, as the points that never escape from three doublings.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: sierpinski-triangle, iterations: 14, coloring: escape-time, repeat: 5}
    camera: {x: 0.5, y: 0.5, scale: 457}
    palette: ["#0b0410", "#7a0f2b", "#f2571b", "#ffd36b", "#fffbea"]
    background: "#fffbea"
