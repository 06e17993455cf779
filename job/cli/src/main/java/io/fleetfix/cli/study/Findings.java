package io.fleetfix.cli.study;

import io.fleetfix.cli.page.Plot;
import io.fleetfix.cli.page.Table;
import java.util.List;

/** What a study found: its table, which is also its CSV file, and its plots. */
public record Findings(String method, Table table, List<Plot> plots) {}
