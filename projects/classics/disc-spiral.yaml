# Three variations with no affines at all, coloured by density.
# The pattern needs early forms of two of them, which are not flam3's.
flamereel: 1
size: [720, 720]
variations: |
  let slope = atan2(y / x, 1);  # the angle of the line through the point: half a turn at most
  variation early_disc { w * slope / pi * (sin(pi * r), cos(pi * r)) }
  variation early_spiral { w / r * (cos(slope) + sin(r), sin(slope) + cos(r)) }
keys:
  - name: Disc, sinusoidal and spiral
    quality: 200
    camera: {scale: 360}
    coloring: all-blues
    xforms:
      disc: {early_disc: 1}
      sinusoidal: {sinusoidal: 1}
      spiral: {weight: 2, early_spiral: 1}
