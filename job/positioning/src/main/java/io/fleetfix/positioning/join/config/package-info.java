/** The configuration that decides a result: its keys, its syntax and its checks. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.config;

import org.apiguardian.api.API;
