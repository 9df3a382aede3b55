# Scott Draves's coefficients for linear, spiral and swirl, coloured by density.
# The pattern needs early forms of the last two, which are not flam3's.
flamereel: 1
size: [720, 720]
variations: |
  let slope = atan2(y / x, 1);  # the angle of the line through the point: half a turn at most
  variation early_spiral { w / r * (cos(slope) + sin(r), sin(slope) + cos(r)) }
  variation early_swirl { polar(w * r, slope + r) }
keys:
  - name: Linear, spiral and swirl
    quality: 200
    camera: {scale: 360}
    coloring: traffic-light
    xforms:
      linear: {linear: 1, affine: [0.98396, 0.359416, -0.85059, 0.298328, -0.583541, 0.378754]}
      spiral: {early_spiral: 1, affine: [-0.900388, 0.397598, 0.465126, 0.293063, 0.0225629, -0.277212]}
      swirl: {early_swirl: 1, affine: [-0.329863, -0.369381, 0.977861, -0.0855261, -0.858379, 0.547595]}
