/** The measurements of {@code fleetfix bench}. Each compares with something else in the same run. */
package io.fleetfix.cli.bench;
