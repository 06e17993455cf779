/** Galileo's High Accuracy Service, from the pages of the E6-B signal (HAS SIS ICD, issue 1.0). */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.codec.has;

import org.apiguardian.api.API;
