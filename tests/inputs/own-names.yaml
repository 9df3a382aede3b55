flamereel: 1
size: [96, 64]
variations: |
  fn power(v) { v * v }
  let rgb = 0.3;
  variation ripple(lobes = 5 in 2..9 whole, depth = 0.3 in 0..1) { w * (1 + $depth * cos($lobes * theta)) * p }
  variation x { let state = power(x); w * (state, rgb * y) }
  variation depth(table = 1 in 0..2) { w * swap(p) * $table }
  variation hole { w * p / (1 + r) }
keys:
  - camera: {scale: 24}
    quality: 2000
    palette: ["#ff8020", "#2080ff"]
    xforms:
      a: {julia: 0.8, x: 0.2, affine: {x: 0.4}}
      b: {color: 1, ripple: 0.8, ripple.lobes: 7, post_depth: 1, post_depth.table: 0.9}
      c: {color: 0.5, pre_hole: 1.5, linear: 1, affine: {rotate: 30, y: 0.6}}
