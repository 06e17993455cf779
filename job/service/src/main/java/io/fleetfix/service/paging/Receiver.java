package io.fleetfix.service.paging;

import java.io.IOException;
import java.util.List;

/** What pages are posted to. Each method throws if another try may help, and says whether the receiver took it. */
interface Receiver {

    boolean send(OpenPages.Change change) throws IOException, InterruptedException;

    /** Called once a minute with the pages that are open. */
    default boolean remind(List<Page> open) throws IOException, InterruptedException {
        return true;
    }
}
