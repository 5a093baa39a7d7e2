import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import texsynth as ts
from tests.block_references import clouds
from texsynth.methods.fourier_mask.waves import Wave, dominant_waves, draw_mask, fractional_dft, wrapping

PLANTED = [((0.0, 7.2), 50, 0.4), ((5.35, -3.6), 25, 2.0)]  # cycles in 64 pixels, amplitude, phase


def planted(size):
    rows, columns = np.indices((size, size)) / 64
    return sum(
        a * np.cos(2 * np.pi * (down * rows + across * columns) + p) for (down, across), a, p in PLANTED
    )


@pytest.fixture
def sample(random):
    return np.rint(128 + planted(64) + random.normal(0, 6, (64, 64))).astype(np.uint8)


def test_the_fractional_dft_is_the_plain_sum_and_the_dft_at_whole_frequencies(random):
    planes = random.random((2, 5, 7))
    assert np.allclose(fractional_dft(planes, np.arange(5) / 5, np.arange(7) / 7), np.fft.fft2(planes))
    plain = sum(planes[1, y, x] * np.exp(-2j * np.pi * (0.13 * y - 0.31 * x)) for y, x in np.ndindex(5, 7))
    assert fractional_dft(planes, np.array([0.13]), np.array([-0.31]))[1, 0, 0] == pytest.approx(plain)


def test_planted_fractional_waves_are_found_and_carry_on_outside_the_sample(sample):
    waves = ts.synthesize(sample, 8, "fourier-mask")._workings.of_sample
    assert [abs(wave.frequency * 64) for wave in waves] == [
        pytest.approx(np.abs(cycles), abs=0.02) for cycles, _, _ in PLANTED
    ]
    mask = draw_mask(waves, 1, np.arange(160), np.arange(160))[0] / 3**0.5  # grey stands for three channels
    assert (mask - planted(160)).std() < 0.1 * planted(160).std()


def test_the_waves_do_not_depend_on_the_samples_brightness(sample):
    dark, light = (ts.synthesize(sample // 4 + level, 8, "fourier-mask")._workings for level in (0, 180))
    assert len(dark.of_sample) == 2
    for one, other in zip(dark.of_sample, light.of_sample, strict=True):
        assert one.coefficients == pytest.approx(other.coefficients, abs=0.01)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_wave_of_one_cycle_is_lighting_and_stays_out_of_the_mask(turn, random):
    def waves_in(cycles):
        bands = 128 + 60 * np.cos(2 * np.pi * cycles * np.arange(64) / 64) + random.normal(0, 6, (64, 64))
        waves = ts.synthesize(turn(bands.astype(np.uint8)), 8, "fourier-mask", waves=1)._workings.of_sample
        return [np.hypot(*wave.frequency) * 64 for wave in waves]

    assert waves_in(4) == pytest.approx([4], abs=0.05) and all(each > 1.2 for each in waves_in(1))


def test_clouds_have_no_mask_though_their_slow_waves_are_far_stronger_than_their_quick_ones(random):
    grainy = clouds((64, 64), blur=1.5) // 2 + random.integers(20, size=(64, 64), dtype=np.uint8)
    assert not ts.synthesize(grainy, 8, "fourier-mask")._workings.of_sample


def test_the_intensity_filter_drops_the_weaker_wave(sample):
    assert len(ts.synthesize(sample, 8, "fourier-mask", threshold=0.6)._workings.of_sample) == 1


def test_the_output_follows_the_enlarged_mask_only_when_guided(sample):
    def agreement(guidance):
        result = ts.synthesize(sample, 160, "fourier-mask", guidance=guidance, block=16, overlap=2)
        mask = draw_mask(result._workings.of_output, 1, np.arange(160), np.arange(160))
        return np.corrcoef(mask.ravel(), result.image.ravel())[0, 1]

    assert agreement(0.6) > 0.95 and agreement(0) < 0.7


@pytest.mark.parametrize("guidance", [0.2, 0.8])
def test_a_block_has_nearly_the_least_weighted_sum_of_mask_and_overlap_errors(sample, guidance):
    sample = sample[:, :30] // 2 + clouds((64, 30), blur=0.8) // 2  # too narrow for one long copy
    result = ts.synthesize(sample, (16, 244), "fourier-mask", guidance=guidance, block=16, overlap=4)
    ours = draw_mask(result._workings.of_sample, 1, np.arange(64), np.arange(30))[0] / 3**0.5
    wanted = draw_mask(result._workings.of_output, 1, np.arange(16), np.arange(244))[0] / 3**0.5
    blocks, masks = (sliding_window_view(each.astype(float), (16, 16)) for each in (sample, ours))
    corners = result.source[0, 5::12][:20] - (0, 5)
    for at in range(1, 20):
        errors = guidance * ((masks - wanted[:, 12 * at : 12 * at + 16]) ** 2).mean(axis=(2, 3))
        errors += (1 - guidance) * ((blocks[..., :4] - blocks[*corners[at - 1]][:, 12:]) ** 2).mean(
            axis=(2, 3)
        )
        assert errors[*corners[at]] <= 1.1 * errors.min() + 0.1


def test_noise_has_no_mask_and_the_result_says_so(random):
    result = ts.synthesize(random.integers(256, size=(48, 48), dtype=np.uint8), 8, "fourier-mask")
    assert not result._workings.of_sample and "mask is flat" in result.notes[0]


def test_a_tileable_mask_wraps_and_is_unchanged_at_the_centre():
    waves = [Wave(np.array([0.071, 0.113]), np.array([3 + 4j]))]
    rows, columns = np.array([0, 25, 50]), np.array([0, 30, 60])
    before, after = (draw_mask(each, 1, rows, columns)[0] for each in (waves, wrapping(waves, (50, 60))))
    assert np.allclose(after[0], after[2], atol=1e-4) and np.allclose(after[:, 0], after[:, 2], atol=1e-4)
    assert after[1, 1] == pytest.approx(before[1, 1])
    assert wrapping(waves, (50, 60))[0].frequency == pytest.approx([4 / 50, 7 / 60])


def test_the_seed_decides_which_part_of_the_mask_lies_at_the_outputs_centre(sample):
    results = (ts.synthesize(sample, 8, "fourier-mask", seed=seed) for seed in range(6))
    assert np.ptp([result._workings.of_output[0].coefficients[0].real for result in results]) > 50


def test_a_wave_too_faint_to_see_is_no_part_of_the_mask():
    faint = 2e-3 * np.cos(2 * np.pi * 8 * np.indices((1, 64, 64))[2] / 64)
    usable = np.ones((64, 64), bool)
    assert [len(list(dominant_waves(scale * faint + 100, usable, 0.5, 9))) for scale in (1, 1000)] == [0, 1]
