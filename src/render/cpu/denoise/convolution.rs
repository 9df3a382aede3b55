//! The network's layers, on rows of [`super::rows::Rows`].

use fearless_simd::{f32x16, prelude::*};

use super::rows::{PAD, stride};
use crate::formula::lanes::{Block, LANES};
use crate::render::denoise::{Layer, Noise};

/// The most vectors of pixels whose sums, for four outputs each, stay in registers.
const MOST_VECTORS: usize = 4;

/// With three, AVX2 runs out of registers.
const fn vectors<S: Simd>() -> usize {
    if S::f32s::LEN == LANES { MOST_VECTORS } else { 2 }
}

/// The rows that [`Convolution::four_rows`] gives, and the products that they take in place of twelve.
pub(super) const ROWS: usize = 4;
const PRODUCTS: usize = ROWS + 2;
/// The pixels of a row that it works on at a time, and the same with a block to spare.
const SPAN: usize = 4 * LANES;
const WIDE_SPAN: usize = SPAN + LANES;

/// Winograd's F(4, 3), as Lavin and Gray give it. For each product, its weights from a kernel's three rows.
const OF_KERNEL: [[f32; 3]; PRODUCTS] = [
    [1.0 / 4.0, 0.0, 0.0],
    [-1.0 / 6.0, -1.0 / 6.0, -1.0 / 6.0],
    [-1.0 / 6.0, 1.0 / 6.0, -1.0 / 6.0],
    [1.0 / 24.0, 1.0 / 12.0, 1.0 / 6.0],
    [1.0 / 24.0, -1.0 / 12.0, 1.0 / 6.0],
    [0.0, 0.0, 1.0],
];

/// The pixels of each product, from the six rows.
#[inline(always)]
fn of_rows<S: Simd>([a, b, c, d, e, f]: [S::f32s; PRODUCTS]) -> [S::f32s; PRODUCTS] {
    let (near_even, near_odd, far_even, far_odd) = (c.mul_add(-4.0, e), b.mul_add(-4.0, d), e - c, d - b);
    [
        a.mul_add(4.0, c.mul_add(-5.0, e)),
        near_even + near_odd,
        near_even - near_odd,
        far_odd.mul_add(2.0, far_even),
        far_odd.mul_add(-2.0, far_even),
        b.mul_add(4.0, d.mul_add(-5.0, f)),
    ]
}

/// A layer, made ready for one picture.
pub(super) struct Convolution {
    layer: &'static Layer,
    biases: Vec<f32>,
    /// For each product and each four outputs, by column and input.
    products: Vec<[f32; 4]>,
}

impl Convolution {
    pub fn new(layer: &'static Layer, noise: &Noise) -> Self {
        let (row, mut products) = (3 * layer.inputs, Vec::new());
        for factors in OF_KERNEL.iter().filter(|_| layer.side == 3) {
            for kernels in layer.weights.chunks(3 * row) {
                let mixed = |at: usize, output: usize| {
                    (0..3).map(|y| factors[y] * kernels[y * row + at][output]).sum()
                };
                products.extend((0..row).map(|at| std::array::from_fn(|output| mixed(at, output))));
            }
        }
        Self { layer, biases: layer.biases(noise).collect(), products }
    }

    /// `from` has the one or three rows that it reads, and `to` is part of a row.
    #[inline(always)]
    pub fn one_row<S: Simd>(&self, simd: S, width: usize, from: &[&[f32]], to: &mut [f32]) {
        let (Layer { side, weights, inputs, .. }, stride) = (self.layer, stride(width));
        let floor = S::f32s::splat(simd, if *side > 1 { 0.0 } else { f32::NEG_INFINITY });
        for x in (PAD..PAD + width).step_by(vectors::<S>() * S::f32s::LEN) {
            let groups = weights.chunks_exact(side * side * inputs).zip(self.biases.as_chunks::<4>().0);
            for ((weights, biases), to) in groups.zip(to.chunks_exact_mut(4 * stride)) {
                let mut sums = Sums::new(simd, biases);
                for (y, row) in from.iter().enumerate() {
                    for column in 0..*side {
                        sums.add(
                            simd,
                            &row[x + column - side / 2..],
                            stride,
                            &weights[(y * side + column) * inputs..][..*inputs],
                        );
                    }
                }
                sums.store(floor, &mut to[x..], stride);
            }
        }
        self.clear_edge(width, to);
    }

    /// For a layer of three by three, in half the multiplications. `to` is four whole rows.
    #[inline(always)]
    pub fn four_rows<S: Simd>(
        &self,
        simd: S,
        width: usize,
        from: [&[f32]; PRODUCTS],
        to: &mut [f32],
        scratch: &mut Vec<Block>,
    ) {
        let (&Layer { inputs, outputs, .. }, stride, row_length) =
            (self.layer, stride(width), to.len() / ROWS);
        scratch.resize(
            scratch.len().max(PRODUCTS * (inputs * WIDE_SPAN + outputs * SPAN) / LANES),
            Block::default(),
        );
        let (mixed, products) =
            bytemuck::cast_slice_mut::<_, f32>(scratch).split_at_mut(inputs * PRODUCTS * WIDE_SPAN);
        let (zero, floor) = (f32x16::splat(simd, 0.0), S::f32s::splat(simd, f32::NEG_INFINITY));
        for x in (PAD..PAD + width).step_by(SPAN) {
            for (input, mixed) in mixed.as_chunks_mut::<{ PRODUCTS * WIDE_SPAN }>().0.iter_mut().enumerate() {
                let mut rows = [&[0.0; WIDE_SPAN]; PRODUCTS];
                for (y, row) in rows.iter_mut().enumerate() {
                    *row = from[y][input * stride + x - 1..].first_chunk().expect("rows have room to spare");
                }
                for at in (0..SPAN + 2).step_by(S::f32s::LEN) {
                    let mut pixels = [floor; PRODUCTS];
                    for (y, pixels) in pixels.iter_mut().enumerate() {
                        *pixels = S::f32s::from_slice(simd, &rows[y][at..][..S::f32s::LEN]);
                    }
                    for (product, pixels) in of_rows::<S>(pixels).iter().enumerate() {
                        pixels.store_slice(&mut mixed[product * WIDE_SPAN + at..][..S::f32s::LEN]);
                    }
                }
            }
            let weights = self.products.chunks_exact(outputs / 4 * 3 * inputs);
            for (product, (weights, products)) in
                weights.zip(products.chunks_exact_mut(outputs * SPAN)).enumerate()
            {
                for (weights, products) in
                    weights.chunks_exact(3 * inputs).zip(products.as_chunks_mut::<{ 4 * SPAN }>().0)
                {
                    for at in (0..SPAN).step_by(vectors::<S>() * S::f32s::LEN) {
                        let mut sums = Sums::new(simd, &[0.0; 4]);
                        for column in 0..3 {
                            sums.add(
                                simd,
                                &mixed[product * WIDE_SPAN + at + column..],
                                PRODUCTS * WIDE_SPAN,
                                &weights[column * inputs..][..inputs],
                            );
                        }
                        sums.store(floor, &mut products[at..], SPAN);
                    }
                }
            }
            for (output, &bias) in self.biases.iter().enumerate() {
                for at in (0..SPAN).step_by(LANES) {
                    let mut own = [zero; PRODUCTS];
                    for (product, own) in own.iter_mut().enumerate() {
                        *own = f32x16::from_slice(
                            simd,
                            &products[(product * outputs + output) * SPAN + at..][..LANES],
                        );
                    }
                    let (near_sum, far_sum) = (own[1] + own[2] + bias, own[3] + own[4]);
                    let (near_difference, far_difference) = (own[1] - own[2] + bias, own[3] - own[4]);
                    let rows = [
                        own[0] + near_sum + far_sum,
                        far_difference.mul_add(2.0, near_difference),
                        far_sum.mul_add(4.0, near_sum),
                        far_difference.mul_add(8.0, near_difference) + own[5],
                    ];
                    for (y, row) in rows.into_iter().enumerate() {
                        row.max(zero)
                            .store_slice(&mut to[y * row_length + output * stride + x + at..][..LANES]);
                    }
                }
            }
        }
        to.chunks_exact_mut(row_length).for_each(|row| self.clear_edge(width, row));
    }

    /// The next layer reads one pixel beyond the last.
    fn clear_edge(&self, width: usize, row: &mut [f32]) {
        row.chunks_exact_mut(stride(width))
            .take(self.layer.outputs)
            .for_each(|channel| channel[PAD + width] = 0.0);
    }
}

/// Of four outputs. Its loops do not `zip`, which is thirty times slower in the build that the tests use.
struct Sums<S: Simd>([[S::f32s; MOST_VECTORS]; 4]);

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(simd: S, biases: &[f32; 4]) -> Self {
        let mut sums = [[S::f32s::splat(simd, 0.0); MOST_VECTORS]; 4];
        for (output, sums) in sums.iter_mut().enumerate() {
            *sums = [S::f32s::splat(simd, biases[output]); MOST_VECTORS];
        }
        Self(sums)
    }

    /// Adds one tap, which has `weights` for each input. The inputs' pixels are `stride` apart.
    #[inline(always)]
    fn add(&mut self, simd: S, pixels: &[f32], stride: usize, weights: &[[f32; 4]]) {
        let (lanes, mut first) = (S::f32s::LEN, 0);
        assert!(weights.len() * stride + vectors::<S>() * lanes <= pixels.len() + stride);
        for weights in weights {
            // SAFETY: the pixels of the last input have just been found to be there.
            let pixels = unsafe { pixels.get_unchecked(first..first + vectors::<S>() * lanes) };
            first += stride;
            let mut values = [S::f32s::splat(simd, 0.0); MOST_VECTORS];
            for (vector, value) in values[..vectors::<S>()].iter_mut().enumerate() {
                *value = S::f32s::from_slice(simd, &pixels[vector * lanes..][..lanes]);
            }
            for (output, sums) in self.0.iter_mut().enumerate() {
                for (vector, sum) in sums[..vectors::<S>()].iter_mut().enumerate() {
                    *sum = values[vector].mul_add(weights[output], *sum);
                }
            }
        }
    }

    #[inline(always)]
    fn store(self, floor: S::f32s, to: &mut [f32], stride: usize) {
        for (output, sums) in self.0.iter().enumerate() {
            let to = &mut to[output * stride..][..vectors::<S>() * S::f32s::LEN];
            for (vector, sum) in sums[..vectors::<S>()].iter().enumerate() {
                sum.max(floor).store_slice(&mut to[vector * S::f32s::LEN..][..S::f32s::LEN]);
            }
        }
    }
}
