/** Scores solutions against a reference, and turns result folders into a page. */
package io.fleetfix.cli.report;
