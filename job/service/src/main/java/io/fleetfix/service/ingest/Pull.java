package io.fleetfix.service.ingest;

import io.fleetfix.service.coverage.Demand;
import java.util.List;
import java.util.Map;

/** What is pulled from one configured caster. One thread at a time calls it. */
interface Pull {

    /** Called several times a second, with the time of a clock that never steps. */
    void step(List<Demand> demands, long nowMs);

    /** By source: {@code connecting}, {@code connected}, or what went wrong last. */
    Map<String, String> states(long nowMs);

    void close();
}
