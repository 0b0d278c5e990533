"""Sections that are read from DXF drawings. The place of each notice is the file."""

from pmcd_ot.notices.notice import Code

_NAME_LAYERS = "Name the layers of the section and of its voids with the key `layer`."

VOID_FROM_OTHER_LAYER = Code(
    "void-from-other-layer",
    "warning",
    "A loop on layer '{layer}' is taken as a void of the section. The key `layer` says which layers to read.",
    _NAME_LAYERS,
)
LAYERS_LEFT_OUT = Code(
    "layers-left-out",
    "warning",
    "Only layer '{layer}' has a closed outline, so {others} was left out. The key `layer` says which layers to read.",
    _NAME_LAYERS,
)
STRAY_LINES = Code(
    "stray-lines",
    "warning",
    "Lines that are no part of a closed outline were left out: {count} in all, the first at {point}.",
    "Close the lines if they belong to the section. Otherwise move them to a layer that is not read.",
)
OUTLINE_MAY_BE_FRAME = Code(
    "outline-may-be-frame",
    "doubtful",
    "The outline is a rectangle around another loop. If it is the drawing's frame, choose the section with the key "
    "`at`.",
    "Give a point within the section as `at`, or move the frame to a layer that is not read.",
)
LARGE_VOIDS = Code(
    "large-voids",
    "warning",
    "Inner loops take {share:.0%} of the outline. If they are not voids, leave them out with the key `layer`.",
    "Move reinforcement and zones of other concrete to a layer that is not read.",
)
ENTITY_UNREADABLE = Code(
    "entity-unreadable",
    "warning",
    "The {entity} on layer '{layer}' cannot be read and was left out. Explode it if it is part of the section.",
    "Explode it in the drawing program if it belongs to the section, and bind an external reference first. "
    "Otherwise freeze its layer.",
)
WIPEOUT_IN_SECTION = Code(
    "wipeout-in-section",
    "warning",
    "A wipeout on layer '{layer}' hides a part of the section, which is read as concrete. "
    "If it is a gallery, draw its outline.",
    "Draw a closed polyline around the void. If the wipeout only masks lines, freeze its layer.",
)
DIMENSIONS_SCALED = Code(
    "dimensions-scaled",
    "doubtful",
    "The section's dimensions state {factors} times the drawn length, so it may not be at full scale. "
    "It is read as drawn, {height:g} m high.",
    "Check the height. Scale the section to full size in the drawing program.",
)
BLOCK_CLIPPED = Code(
    "block-clipped",
    "doubtful",
    "The block '{block}' is clipped in the drawing, but all of it was read.",
    "Check the outline that `pmcd-ot check` describes. To use only the visible part, explode the block and trim it.",
)
NEIGHBOUR_LEFT_OUT = Code(
    "neighbour-left-out",
    "doubtful",
    "Another area borders on the outline that the key `at` chooses, and was left out. It is the one with {key}.",
    "If both areas belong to the section, add that point to `also_at`.",
)
OUTLINE_WITHIN_ANOTHER = Code(
    "outline-within-another",
    "doubtful",
    "The outline that the key `at` chooses lies within a larger one. If that is the section, give {key}.",
    "Put the point in the concrete and not in a void, or name only the section's layers with the key `layer`.",
)
OUTLINE_THINNED = Code(
    "outline-thinned",
    "warning",
    "A loop of {count} corners was thinned to the limit of {limit}, which moved it by up to {moved:.3g} mm. "
    "That is more than 0.01 % of its size.",
    "Check the area that `pmcd-ot check` gives, or simplify the outline in the drawing program.",
)
LOOP_NOT_READ = Code(
    "loop-not-read",
    "warning",
    "The loop at {point} on layer '{layer}' lies within the outline and was not taken as a void. If it is a void, add "
    "its layer to the key `layer`.",
    _NAME_LAYERS,
)
OPEN_LOOP_NOT_READ = Code(
    "open-loop-not-read",
    "warning",
    "The open lines from {point} on layer '{layer}' may be a void of the section, and were not taken as one.",
    "If they are one, close them and add their layer to `layer`. Otherwise move them to a frozen layer that is "
    "not named for voids.",
)
LAYERS_NOT_SEARCHED = Code(
    "layers-not-searched",
    "warning",
    "Voids were not looked for on {layers}, where the lines are too many or damaged.",
    "Check that the section's own layers have all its voids. Freezing the other layers ends this warning.",
)
LOOP_TAKEN_AS_CONCRETE = Code(
    "loop-taken-as-concrete",
    "warning",
    "Loops that fill a corner of the outline, or that line a gallery, were taken as concrete and not as voids: "
    "{count} in all. The largest has {area:.2f} m², and is the one with {key}.",
    "Move zones of concrete to a layer that is not read. Draw a recess as a part of the outline, "
    "or put it on a layer whose name has the word void.",
)
VOID_AT_EDGE = Code(
    "void-at-edge",
    "doubtful",
    "The loop of {area:.2f} m² at {point} shares an edge with the outline and was taken as a void. "
    "It may be a zone of the concrete.",
    "Move a zone of concrete to a layer that is not read. Put a void on a layer whose name has the word void.",
)
VOID_AROUND_TEXT = Code(
    "void-around-text",
    "warning",
    "The loop of {area:.2f} m² at {point} was taken as a void, but it fits around a text as the box of a label does.",
    "Move a label to a layer that is not read. Put a void on a layer whose name has the word void.",
)
VOID_NOT_SHOWN = Code(
    "void-not-shown",
    "warning",
    "The loop of {area:.2f} m² at {point} was taken as a void through the whole width, although {reason}.",
    "Move the loop to a layer that is not read if it is no void. Put a void on a layer whose name has the word void, "
    "or state it under the key `voids` with its width.",
)
VOIDS_FILLED = Code(
    "voids-filled",
    "doubtful",
    "The old section's drawing has {area:.2f} m² of voids that this drawing does not, so they are taken as filled.",
    "Draw the voids in the new drawing too, unless the measure fills them with concrete.",
)
SECTION_TILTED = Code(
    "section-tilted",
    "doubtful",
    "The outline lies in a plane that is tilted by {tilt:.0f}° from that of x and y. "
    "It was seen along z, which gives it {share:.1%} of its true area.",
    "Turn the section into the plane of x and y, or set it upright with z as the level.",
)
PARALLEL_PLANES = Code(
    "parallel-planes",
    "warning",
    "The lines stand in upright planes up to {distance:.4g} apart, in the drawing's unit, and were read together.",
    "Move the lines of other sections to a layer that is not read.",
)
HATCH_NOT_READ = Code(
    "hatch-not-read",
    "warning",
    "The loop of a hatch at {point} on layer '{layer}' lies within the outline and was not taken as a void. If it is a "
    "void, draw its outline.",
    "Draw the void with lines. Hatches are read only where the layers have no lines.",
)
IMPERIAL_DRAWING = Code(
    "imperial-drawing",
    "doubtful",
    "The header says that the unit is {unit}, which makes the outline {height:.5g} m high. State the unit with the key "
    "`unit`.",
    "Inches and feet are often left over from a template. State the drawing's unit with the key `unit`.",
)
DRAWING_UNIT_GUESSED = Code(
    "drawing-unit-guessed",
    "warning",
    "The header {header}. The outline was read in {unit}, and is then {height:.5g} m high. State the unit with the key "
    "`unit`.",
    "Check the height, and state the drawing's unit with the key `unit`.",
)
SECTION_FACES_RESERVOIR = Code(
    "section-faces-reservoir",
    "doubtful",
    "The section's slope faces the reservoir, which is taken to be on the left. The key `mirrored` says which side the "
    "reservoir is on.",
    "Give `mirrored: true` if the drawing has the reservoir on its right, and `mirrored: false` if not.",
)
SECTION_FAR_BELOW_WATER = Code(
    "section-far-below-water",
    "doubtful",
    "The section is drawn from level {bottom:g} to {top:g}, far below the water at {level:g}. "
    "The key `lower_left` moves it, and `unit` scales it.",
    "Bring the drawing to the levels of the case with the keys `lower_left` and `unit`.",
)
SECTION_FAR_ABOVE_WATER = Code(
    "section-far-above-water",
    "doubtful",
    "The section is drawn from level {bottom:g} to {top:g}, far above the water at {level:g}. "
    "The key `unit` scales it, and `lower_left` moves it.",
    "Check that the drawing is at full scale, and bring it to the levels of the case with `unit` and `lower_left`.",
)
LOAD_BESIDE_SECTION = Code(
    "load-beside-section",
    "doubtful",
    "The section is drawn from x = {left:g} to {right:g}, and a point load lies beside it. "
    "The key `lower_left` moves the section.",
    "Give the loads in the drawing's coordinates, or move the section with the key `lower_left`.",
)
MIRRORED_UNUSED = Code(
    "mirrored-unused",
    "unused",
    "The key mirrored of {part} has no effect, because it is placed together with {first}, from the same drawing.",
    "Remove the key, or give the part a `lower_left` to place it on its own.",
)
