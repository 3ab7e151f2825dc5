from tests.solver.fleet.operators.trials import predictions


def test_the_predicted_saving_equals_a_recount():
    predicted, recounted = zip(*predictions("cross_and_mend"), strict=True)
    assert predicted == recounted
    assert min(recounted) < 0 < max(recounted)
