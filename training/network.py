"""The denoiser's network. src/render/denoise/mod.rs describes it, and a test holds both back ends to this code."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

FEATURES = 8
CONDITIONS = 6
# The channels at each scale, from the finest.
WIDTHS = (16, 24, 32, 32)
# The pixels that a kernel weighs: five by five, without the corners.
TAPS = [(y, x) for y in range(5) for x in range(5) if abs(y - 2) + abs(x - 2) < 4]
# For each pixel: the taps, the coarser scale, the gain, and the share of its own colour.
OUTPUTS = 24
# In counts. Less light than this is none.
DARKNESS = 1e-3
# In standard deviations of its noise, the most that a pixel is changed by.
MOST_CHANGE = 6.0
# A pixel with a lower count has no sample of its own.
EMPTY = 0.3


def padded(picture: Tensor, margin: int) -> Tensor:
    return functional.pad(picture, (margin,) * 4, mode="replicate")


def halved(picture: Tensor) -> Tensor:
    """The means of squares of four. An odd row or column at the end stands for two."""
    return functional.avg_pool2d(picture, 2, ceil_mode=True)


def doubled(picture: Tensor, like: Tensor, mode: str) -> Tensor:
    picture = functional.interpolate(picture, scale_factor=2, mode=mode)
    return picture if picture.shape[2:] == like.shape[2:] else picture[..., : like.shape[2], : like.shape[3]]


def features(picture: Tensor, area: float, conditions: Tensor) -> Tensor:
    """From red, green, blue, density and count, of pixels that are each the mean of `area` of the finest."""
    picture = area * picture
    wide = padded(picture, 1)
    wide = wide[..., :-2] + 2 * wide[..., 1:-1] + wide[..., 2:]
    around = (wide[:, :, :-2] + 2 * wide[:, :, 1:-1] + wide[:, :, 2:]).clamp(min=0) / 16
    count, mean_count, mean_density = picture[:, 4:].clamp(min=0), around[:, 4:], around[:, 3:4] + 0.01
    color = (around[:, :3] / mean_density).clamp(max=4)
    flattening = mean_density / (mean_count + 0.01)
    # The last condition is the logarithm of how much the colours of a pixel's samples differ.
    contrast = 3 * (-1.2 * conditions[:, -1, None, None, None]).exp()
    # How far the pixel is from those around it, in units of its noise.
    scores = torch.cat(
        [
            contrast * (picture[:, :3] - picture[:, 3:4] * color) / (flattening * (count + mean_count + 0.25).sqrt()),
            (count + 0.25).sqrt() - (mean_count + 0.25).sqrt(),
        ],
        1,
    )
    return torch.cat(
        [
            2 * scores / (1 + scores.abs() / 2),
            0.4 * (mean_count + 0.02).log().clamp(max=10) - 0.5,
            0.4 * (count + 0.5).log().clamp(max=10) - 0.8,
            0.5 * flattening.log().clamp(-8, 1),
            color.sum(1, keepdim=True).clamp(max=4) - 1.3,
        ],
        1,
    )


class WeightedSum(torch.autograd.Function):
    """Of the taps around each pixel, and of one more picture. PyTorch's own gradient of it is several times slower."""

    @staticmethod
    def forward(ctx: Any, weights: Tensor, light: Tensor, coarser: Tensor) -> Tensor:
        height, width = light.shape[2:]
        wide = padded(light, 2)
        ctx.sources = [wide[:, :, y : y + height, x : x + width] for y, x in TAPS] + [coarser]
        ctx.save_for_backward(weights)
        result = torch.zeros_like(light)
        for weight, source in zip(weights.split(1, 1), ctx.sources, strict=True):
            result.addcmul_(weight, source)
        return result

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, None, Tensor]:
        (weights,), gradient = ctx.saved_tensors, gradients[0].contiguous()
        of_weights, product = torch.empty_like(weights), torch.empty_like(gradient)
        for tap, source in enumerate(ctx.sources):
            torch.sum(torch.mul(gradient, source, out=product), 1, out=of_weights[:, tap])
        return of_weights, None, gradient * weights[:, -1:]


def with_own_color(light: Tensor, picture: Tensor, logit: Tensor) -> Tensor:
    """Keeps the density of `light`. Colour can have detail in every pixel where density has only grain."""
    density, own_density = light[:, 3:].clamp(min=DARKNESS), picture[:, 3:4]
    detail = picture[:, :4] - own_density * light / density
    return light + logit.sigmoid() * (density / torch.maximum(density, own_density)) * detail


def limited(light: Tensor, picture: Tensor) -> Tensor:
    """Leaves darkness dark, and a pixel that has many samples as it is."""
    light = light * (1 - DARKNESS / light[:, 3:].clamp(min=DARKNESS))
    plain, density, count = picture[:, :4], picture[:, 3:4].clamp(min=0), picture[:, 4:].clamp(min=0)
    variance = (torch.maximum(light[:, 3:], density) + 1) * ((density + 1) / (count + 1)).clamp(max=1)
    most = MOST_CHANGE * variance.sqrt()
    change = (light - plain).abs().amax(1, keepdim=True)
    return torch.lerp(plain, light, (most / torch.maximum(change, most)).detach())


def with_holes(light: Tensor, picture: Tensor) -> Tensor:
    """Leaves an empty pixel as it is if all that have light around it have plenty. It is no part of training."""
    count = picture[:, 4:]
    faintest = -functional.max_pool2d(-count.where(count >= EMPTY, torch.inf), 5, stride=1, padding=2)
    plenty = ((faintest.nan_to_num(posinf=0) - 1) / 5).clamp(0, 1)
    return torch.lerp(light, picture[:, :4], (count < EMPTY) * plenty**2 * (3 - 2 * plenty))


class Layer(nn.Module):
    """A convolution whose bias depends on the conditions."""

    def __init__(self, inputs: int, outputs: int, side: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(outputs, inputs, side, side) * (1.5 / inputs) ** 0.5 / side)
        self.bias = nn.Parameter(torch.zeros(outputs, 1 + CONDITIONS))

    def forward(self, inputs: Tensor, conditions: Tensor) -> Tensor:
        bias = self.bias[:, 0] + conditions @ self.bias[:, 1:].T
        inputs = inputs.contiguous(memory_format=torch.channels_last)
        if self.weight.shape[2] > 1:
            return functional.conv2d(inputs, self.weight, padding=1).add_(bias[:, :, None, None])
        sums = torch.baddbmm(bias[..., None], self.weight.flatten(1).expand(len(bias), -1, -1), inputs.flatten(2))
        return sums.unflatten(2, inputs.shape[2:])


class Scale(nn.Module):
    """The layers of one scale, in the order of the weights file."""

    def __init__(self, index: int) -> None:
        super().__init__()
        width, finer = WIDTHS[index], WIDTHS[index - 1] if index else 0
        self.first = Layer(FEATURES + finer, width, 3)
        self.second = Layer(width, width, 3) if index else None
        self.last = Layer(width, width, 3)
        self.kernels = Layer(width, OUTPUTS, 1)
        self.upward = Layer(width, finer, 1) if index else None
        with torch.no_grad():
            self.kernels.weight.mul_(0.2)
            self.kernels.bias[: len(TAPS), 0] = torch.tensor([-3 * abs(complex(y - 2, x - 2)) for y, x in TAPS])
            self.kernels.bias[len(TAPS), 0] = -4
            self.kernels.bias[-1, 0] = -2


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.scales = [Scale(index) for index in range(len(WIDTHS))]
        self.registered = nn.ModuleList(self.scales)

    def forward(self, picture: Tensor, conditions: Tensor) -> Tensor:
        """From red, green, blue and density, in counts, and the count, to the first four without their grain."""
        pictures: list[Tensor] = []
        hidden: list[Tensor] = []
        for index, scale in enumerate(self.scales):
            pictures.append(halved(pictures[-1]) if index else picture)
            inputs = features(pictures[-1], 4.0**index, conditions).contiguous(memory_format=torch.channels_last)
            if index:
                inputs = torch.cat([inputs, halved(hidden[-1])], 1)
            own = scale.first(inputs, conditions).relu_()
            hidden.append(scale.second(own, conditions).relu_() if scale.second else own)
        upward, light = None, pictures[-1][:, :4]
        for scale, own, source in reversed(list(zip(self.scales, hidden, pictures, strict=True))):
            if upward is not None:
                own, light = own + doubled(upward, own, "nearest"), doubled(light, own, "bilinear")
            own = scale.last(own, conditions).relu_()
            logits, gain, own_color = scale.kernels(own, conditions).split([len(TAPS) + 1, 1, 1], 1)
            light = WeightedSum.apply(logits.softmax(1), source[:, :4], light)
            if scale.upward:
                upward = scale.upward(own, conditions).contiguous(memory_format=torch.channels_last)
        light = with_own_color(light, picture, own_color)
        return limited(light * (0.1 * gain).clamp(max=2).exp(), picture)

    def to_bytes(self) -> bytes:
        """Each layer's weights and then its biases, as little-endian floats."""
        return b"".join(part.detach().contiguous().numpy().astype("<f4").tobytes() for part in self.parameters())

    def load_bytes(self, data: bytes) -> None:
        nn.utils.vector_to_parameters(torch.frombuffer(bytearray(data), dtype=torch.float32), self.parameters())
