"""Pictures, each of which can be written as SVG, text, LaTeX or DOT, and the HTML page of parses.

Start with `defaults.py`, which chooses an object's picture. `picture.py` is what all have in
common, and `boxes.py` sets the SVG.
"""

from unigram.display.drawing.charts import chart_picture
from unigram.display.drawing.constraints import (
    MAX_PARTS,
    FoundTypes,
    constraint_table,
    search_table,
)
from unigram.display.drawing.defaults import reading_picture
from unigram.display.drawing.diagrams import (
    MAX_GRAPH_NODES,
    MAX_STATES,
    Direction,
    automaton_diagram,
    structure_graph,
)
from unigram.display.drawing.fields import field_table
from unigram.display.drawing.hierarchies import (
    ancestors,
    descendants,
    feature_table,
    hierarchy_diagram,
    unification_table,
    unifier_diagram,
)
from unigram.display.drawing.matrices import Matrix
from unigram.display.drawing.page import html_frame, html_section
from unigram.display.drawing.picture import MAX_ROWS, Picture, Stack
from unigram.display.drawing.unifications import steps_picture, two_menus, unification_picture
from unigram.display.drawing.values import MAX_NODES
