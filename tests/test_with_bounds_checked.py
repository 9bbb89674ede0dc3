def test_kernels_stay_within_their_arrays(bounds_checked_run):
    process, log = bounds_checked_run
    assert process.wait() == 0, log.read_text()[-4000:]
