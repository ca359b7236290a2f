"""The commands' reports: single HTML files that need no network and run no script."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.metadata import version
from math import degrees

import matplotlib as mpl

from osp_teach.coverage import CameraPlacement
from osp_teach.datasets import Plan, Readings
from osp_teach.datasets.sources import counted
from osp_teach.display import own_data as plots
from osp_teach.display.figures import figure_html
from osp_teach.display.listings import table_html
from osp_teach.display.theme import STYLE
from osp_teach.workflow import Recommendation, error_curve
from osp_teach.workflow.cameras import bearings, coverage_curve, coverage_facts

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: white;
  max-width: 44rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }}
h1 {{ font-size: 1.6rem; line-height: 1.25 }}
h2 {{ font-size: 1.2rem; margin-top: 2rem }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
th, td {{ text-align: left; vertical-align: top; padding: 0.25rem 1.2rem 0.25rem 0;
  border-bottom: 1px solid #ddd }}
figcaption, footer {{ color: #555 }}
footer {{ margin-top: 2rem; font-size: 0.85rem }}
</style>
<main>
<h1>{title}</h1>
<p>{summary}</p>
{sections}
</main>
<footer>Made by osp-teach {version}, from the textbook Optimal Sensor Placement.</footer>
</html>
"""


@mpl.rc_context(STYLE)
def placement_report(source: str, readings: Readings, result: Recommendation) -> str:
    """A page with the sensors chosen for the ``readings`` of ``source``, and the evidence."""
    details = readings.details()
    rows = [
        (number, readings.names[site], *(f"{values[site]:.9g}" for values in details.values()))
        for number, site in enumerate(result.sensors, start=1)
    ]
    where = "at the target sites" if result.study.targets is not None else "over all sites"
    summary = (
        f"On {counted(len(result.held_out), 'held-out row')}, these sensors rebuild the field with "
        f"a root mean square error (RMSE) of {result.holdout_rmse:.3g} {where}, in the units of "
        f"the readings. The median random placement gives {result.random_rmse:.3g}."
    )
    sites = "The error at each site on the held-out rows. White circles are the sensors."
    if readings.coordinates is None:
        sites += " Give --positions to see them on a map."
    sizes = "What fewer or more sensors would give, under the same constraints and model."
    caveat = (
        "<p>The bound is a proof about the criterion, under a model learnt from the training rows. "
        "The held-out error is a measurement, on later rows.</p>"
    )
    sections = {
        "Where": figure_html(plots.error_map(readings, result), sites, f"Chart. {sites}")
        + table_html(["sensor", "site", *details], rows),
        "How good": table_html(["measure", "result"], result.facts()) + caveat,
        "How many": figure_html(plots.error_figure(error_curve(result), result), sizes),
    }
    return _page(f"{counted(len(rows), 'sensor')} for {source}", summary, sections, readings.notes)


@mpl.rc_context(STYLE)
def camera_report(source: str, plan: Plan, placement: CameraPlacement) -> str:
    """A page with the cameras placed in the ``plan`` of ``source``, and what they see."""
    scene, camera = plan.scene, placement.cameras[0]
    curve = coverage_curve(scene, placement)
    poses = zip(plan.to_file_units(placement.positions), bearings(placement), strict=True)
    rows = [
        (number, *(f"{x:.{plan.decimals}f}" for x in position), f"{bearing:.1f}°")
        for number, (position, bearing) in enumerate(poses, start=1)
    ]
    summary = (
        f"These cameras are expected to see {placement.value:,.1f} m² of the {scene.total:,.1f} m² "
        f"of free space. Each has a range of {camera.range:g} m, a view "
        f"{degrees(camera.angle):g}° wide, and a failure rate of {camera.failure_rate:g}."
    )
    views = "How many cameras see each point. Each red dot is a camera, numbered in its view."
    order = ", ".join(str(i + 1) for i in curve.order)
    growth = f"Coverage as the cameras are installed, the most useful first: {order}."
    sections = {
        "Where": figure_html(plots.camera_map(scene, placement), views, f"Floor plan. {views}")
        + table_html(["camera", *plan.axes, "bearing from north"], rows),
        "How good": table_html(["measure", "result"], coverage_facts(scene, placement))
        + "<p>No placement of these cameras on the walls can exceed the bound.</p>",
        "How many": figure_html(plots.coverage_curve_figure(curve, placement), growth),
    }
    return _page(f"{counted(len(rows), 'camera')} for {source}", summary, sections, plan.notes)


def _page(title: str, summary: str, sections: dict[str, str], notes: Sequence[str]) -> str:
    """``sections`` are HTML already; everything else is plain text."""
    sections = sections | {"Notes": _list(notes)}
    body = "\n".join(f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items())
    texts = {"title": escape(title), "summary": escape(summary), "version": version("osp-teach")}
    return PAGE.format(sections=body, **texts)


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"
