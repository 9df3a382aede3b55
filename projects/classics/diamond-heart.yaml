# Two variations with no affines at all, coloured by density.
# The pattern needs early forms of them, which are not flam3's.
flamereel: 1
size: [720, 720]
variations: |
  let slope = atan2(y / x, 1);  # the angle of the line through the point: half a turn at most
  variation early_diamond { w * (sin(slope) * cos(r), cos(slope) * sin(r)) }
  variation early_heart { w * r * (sin(slope * r), -cos(slope * r)) }
keys:
  - name: Diamond and heart
    quality: 200
    camera: {scale: 360}
    coloring: rainbow
    xforms:
      diamond: {early_diamond: 1}
      heart: {early_heart: 1}
