import pytest

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.runtimes.spark.explain import carrying_errors, explain


def explained(action):
    with pytest.raises(Exception) as raised:
        action()
    return explain(raised.value)


@pytest.mark.parametrize(
    ("sql", "code", "text"),
    [
        ("SELECT nothing FROM range(1)", "invalid-sql", "`nothing` cannot be resolved"),
        ("SELECT (1", "invalid-sql", "Syntax error"),
        ("SELECT 1 / id FROM range(1)", "bad-value", "Division by zero"),
        ("SELECT int(concat('x', id)) FROM range(1)", "bad-value", "'x0'"),
        ("SELECT raise_error(concat('mine', id)) FROM range(1)", "bad-value", "mine0"),
    ],
)
def test_mistakes_in_sql_are_the_users_and_take_one_line(spark, sql, code, text):
    error = explained(lambda: spark.sql(sql).collect())
    assert isinstance(error, InputError)
    assert error.code == code
    assert text in error.message
    assert "\n" not in error.message


def test_an_error_in_a_task_reaches_the_driver(spark):
    def refuse(_):
        with carrying_errors():
            raise JobError("mine", 'With "quotes" and ]', "The fix.")

    tasks = spark.sparkContext.parallelize([0], 1)
    error = explained(tasks.map(refuse).collect)
    assert (error.code, error.message, error.fix) == ("mine", 'With "quotes" and ]', "The fix.")
    assert explained(tasks.map(lambda zero: 1 / zero).collect).message == "ZeroDivisionError: division by zero"


def test_an_expression_beyond_the_stack_names_the_setting(spark):
    error = explained(lambda: spark.sql(f"SELECT {'(' * 100_000}1{')' * 100_000}"))
    assert error.code == "expression-too-deep"
    assert "-Xss" in error.fix
