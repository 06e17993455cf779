/** Writes a page of text, tables and plots as one HTML file that needs nothing else, not even scripts. */
package io.fleetfix.cli.page;
