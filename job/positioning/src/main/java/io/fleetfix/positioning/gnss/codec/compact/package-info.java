/** Compact SSR, as QZSS sends it on L6 for CLAS and MADOCA (IS-QZSS-L6 and IS-QZSS-MDC). */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.codec.compact;

import org.apiguardian.api.API;
