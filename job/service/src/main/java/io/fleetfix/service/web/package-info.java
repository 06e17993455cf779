/** The HTTP port: the dashboard's files, and the JSON API that it uses. */
package io.fleetfix.service.web;
