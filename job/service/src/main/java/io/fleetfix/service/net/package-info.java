/** What the service's ports and clients share: listening with limits and TLS, and the wire format of NTRIP. */
package io.fleetfix.service.net;
