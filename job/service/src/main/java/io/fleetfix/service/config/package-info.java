/** The live service's settings and credentials, as its operator keeps them in files. */
package io.fleetfix.service.config;
