import shutil
from pathlib import Path

import pytest
from harness import ROOT, output

GENERATE = "bindings/generate/generate"
HEADER = """/// Widgets.
#ifndef MULTIMSM_WIDGET_H
typedef struct mmsm_widget mmsm_widget;
enum { MMSM_SHADE_LIGHT = 0, MMSM_SHADE_VERY_DARK = 1 };
typedef struct mmsm_widget_options {
  mmsm_index struct_size;
  mmsm_index shade;
  /// Nonzero turns it.
  mmsm_index turned;
} mmsm_widget_options;
MMSM_API void mmsm_widget_options_init(mmsm_widget_options* options, mmsm_index size);
/// @param plan  May be NULL.
MMSM_API mmsm_status mmsm_widget_create(mmsm_context* context, const mmsm_table* plan,
                                        const mmsm_widget_options* options, mmsm_widget** widget);
MMSM_API void mmsm_widget_free(mmsm_widget* widget);
MMSM_API mmsm_status mmsm_widget_weight(mmsm_context* context, const mmsm_widget* widget, double lambda,
                                        double* weight);
"""


@pytest.fixture
def tree():
    for name in ("bindings", "include", "src"):
        shutil.copytree(ROOT / name, name)


def test_the_bindings_follow_the_headers():
    assert "every binding" in output(ROOT / GENERATE, "--check")


def test_a_new_header_fails_the_check_and_then_reaches_every_binding(tree):
    Path("include/multimsm/widget.h").write_text(HEADER)
    with pytest.raises(AssertionError) as caught:
        output(GENERATE, "--check")
    for language in ("julia", "fortran", "r", "python"):
        assert f"mmsm_widget_weight is missing from the {language} binding" in str(caught.value)
    output(GENERATE)

    python = Path("bindings/python/src/multimsm/_generated/stages.py").read_text()
    compile(python, "stages.py", "exec")
    assert "def weight(self, lambda_: float) -> float:" in python
    assert "shade: Literal['light', 'very_dark', 'very-dark'] | None" in python and "turned: bool" in python
    assert "function Widget(; plan=nothing, options...)" in Path("bindings/julia/src/generated/stages.jl").read_text()
    assert "mmsm_widget_create <- function(plan = NULL, shade = NULL" in Path("bindings/r/R/stages.R").read_text()
    includes = ["-Iinclude", *output("R", "CMD", "config", "--cppflags").split()]
    declared = ["-include", "multimsm/multimsm.h", "-include", "widget.h"]
    Path("widget.h").write_text(HEADER + "#endif\n")
    output("cc", "-fsyntax-only", "-Wall", "-Werror", *includes, *declared, "bindings/r/src/stages.c")
    for name in ("c", "calls", "handles", "results", "stages", "lists"):
        output("gfortran", "-fsyntax-only", *Path("bindings/fortran").rglob(f"multimsm_{name}.?90"))


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ("const mmsm_rules* rules", "must take a context first"),
        ("mmsm_context* context, float scale", "`scale` has the type float"),
        (
            "mmsm_context* context, const double* weights, double scale",
            "no count or length follows the array `weights`",
        ),
        ("mmsm_context* context, mmsm_table** first, mmsm_table** second", "more than one result"),
        ("mmsm_context* context, mmsm_index stride, const mmsm_track_options* options", "`stride` is both"),
        ("mmsm_context* context, void (*done)(void)", "cannot read the declaration"),
    ],
)
def test_a_function_that_cannot_be_bound_is_refused_by_name(tree, parameters, words):
    Path("include/multimsm/odd.h").write_text(f"MMSM_API mmsm_status mmsm_odd({parameters});\n")
    with pytest.raises(AssertionError, match=words) as caught:
        output(GENERATE)
    assert "mmsm_odd" in str(caught.value)


def test_the_page_of_a_function_that_is_gone_is_stale(tree):
    shutil.copy("bindings/r/man/mmsm_build.Rd", "bindings/r/man/mmsm_gone.Rd")
    with pytest.raises(AssertionError, match="mmsm_gone.Rd is stale"):
        output(GENERATE, "--check")
    output(GENERATE)
    assert not Path("bindings/r/man/mmsm_gone.Rd").exists()
