# A formula with a memory, coloured by how near its orbits come to whole numbers.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: cell, coloring: gaussian-integer, relative: true, fill: true}
    camera: {scale: 218}
    palette: ["#031412", "#0a5c52", "#3fcf8e", "#f1ffc2", "#ffb84d"]
