/** The papers' experiments, repeated on a user's drive. */
package io.fleetfix.cli.study;
