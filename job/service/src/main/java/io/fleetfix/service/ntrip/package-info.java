/** The NTRIP port: vehicles upload and read their positions back, and any receiver gets a virtual base station. */
package io.fleetfix.service.ntrip;
