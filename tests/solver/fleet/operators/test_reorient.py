from tests.solver.fleet.operators.trials import predictions


def test_the_predicted_saving_equals_a_recount():
    predicted, recounted = zip(*predictions("cycle_transfer", reorients=True), strict=True)
    assert predicted == recounted


def test_the_same_move_is_never_dearer_with_it():
    for operator in ("cycle_transfer", "two_opt", "ruin_recreate"):
        plain, turned = (predictions(operator, 20, reorients)[0][1] for reorients in (False, True))
        assert turned <= plain
