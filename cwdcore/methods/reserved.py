"""Keys that a method's parameter cannot have: links, commands and studies put all in one space.

They are declared in layers that the core cannot import, so a test holds this list to them.
"""

_KEYS = {
    "a setting of every scenario": """
        alignment attribute boundary branching breast_height butt_max butt_min cell clusters
        correction count crook crs dbh_max dbh_min diameter_error distance_error edge elevated
        forget_branches forget_cosine hollow least_diameter length_max length_min log_direction
        margin method orientation procedure seed sizes slope spread stems sunken sunken_reading
        tape_to_bark taper tract_height tract_width tract_x tract_y visibility
    """,
    "an option of a page": """
        against at_x at_y axes batch beta big_baf branch_angle branch_paths branch_power calls
        colours draw drawn each effort error estimator favour gauge_angle ground hide_truth hits
        interval judge judged lesson level line_angle line_time lobes log_angle log_butt log_length
        log_taper log_top made_under measure_time n nail_solid nail_spacing offset on_spike own
        own_boundary page paired parked picked planned point_time points precision probe probes
        projector proxy_form revealed right room sample samples scenario scores search_time
        sector_angle stand statistic stem stem_angle stem_bend stem_branches stem_diameter stem_form
        stem_length stem_x stem_y step strata stratified theme threshold topic units vary versus
        view walk_time walked ways weighted zero_truncated zone zone_k zones
    """,
    "an option of a command": """
        across angle_unit area area_unit by column decimal diameter_unit encoding help json
        length_unit lines logs methods missing plugin position_unit rows save sheet size_class
        skip_bad_rows stand_area template trees volume_rule where
    """,
    "a part of a study": """
        above below bias cells coverage coverage_se covered expected grid_error longest_search max
        mean name notes population read replicates row sd study tally truth truth_coverage unit
    """,
}
RESERVED = {key: use for use, keys in _KEYS.items() for key in keys.split()}
"""What each key is already."""

YIELDING = {
    "alike", "column_unit", "description", "plot_below", "save_description", "separator",
    "side_by_side", "stratum_area", "strict", "table_rows",
}  # fmt: skip
"""Flags that are younger than plug-ins. A parameter may have such a key, and then has the flag."""
