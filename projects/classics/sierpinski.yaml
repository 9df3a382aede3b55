# Sierpinski's triangle: three maps that each halve the distance to a corner.
flamereel: 1
size: [720, 720]
supersample: 2
keys:
  - name: Sierpinski's triangle
    quality: 50
    camera: {x: 0.5, y: 0.5, scale: 660}
    coloring: black-and-white
    xforms:
      corner: {linear: 1, affine: {scale: 0.5}}
      right: {linear: 1, affine: {scale: 0.5, x: 0.5}, color: 0.5}
      below: {linear: 1, affine: {scale: 0.5, y: 0.5}, color: 1}
