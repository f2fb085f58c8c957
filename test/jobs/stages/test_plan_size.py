from recloom_jobs.stages.plan_size import PlanSize


def steps_until_cut(sql, inputs=1):
    size, steps = PlanSize.of("SELECT * FROM input", [PlanSize()]), 1
    while not size.is_too_large:
        size, steps = PlanSize.of(sql, [size] * inputs), steps + 1
    return steps


def test_a_chain_is_cut_by_its_length_unless_spark_would_repeat_its_parts():
    assert steps_until_cut("SELECT * FROM input WHERE `x` > 1 AND `x` < 2") == 101
    assert steps_until_cut("SELECT `x`, `x` + 1 AS `x` FROM input") == 101
    assert steps_until_cut("SELECT `x` * `x` AS `y`, `y`, 'x, x AS x' AS `x` FROM input") == 101
    # 1, 4, 10, 22, 46, 94, 190 reads.
    assert steps_until_cut("SELECT * FROM input UNION ALL SELECT * FROM other", inputs=2) == 7
    # 1, 4, 13, 40, 121, 364, 1093, 3280 expressions, after the first step.
    assert steps_until_cut("SELECT if(`x` > 0, `x`, -`x`) AS `x` FROM input") == 9
    assert steps_until_cut("SELECT CAST((if(x > 0, x, -x)) AS INT) AS `x` FROM input") == 9
