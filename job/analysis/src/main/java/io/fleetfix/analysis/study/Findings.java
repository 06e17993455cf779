package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import java.util.List;

/** What a study found: its table, which is also its CSV file, and its plots. */
public record Findings(String method, Table table, List<Plot> plots) {}
