package io.cubeforest.service.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/** What all of an engine's tickets share: the waiting places, and the line of heavy queries, whose front may run. */
final class AdmissionControl {
    final Limits limits;
    final Semaphore waitingPlaces;
    volatile boolean stopping;

    private final List<QueryContext> line = new ArrayList<>();

    AdmissionControl(Limits limits) {
        this.limits = limits;
        this.waitingPlaces = new Semaphore(limits.waitingRequests());
    }

    synchronized void joinLine(QueryContext ticket) {
        line.add(ticket);
    }

    synchronized boolean hasTurn(QueryContext ticket) {
        return line.indexOf(ticket) < limits.heavyQueries();
    }

    synchronized void leaveLine(QueryContext ticket) {
        line.remove(ticket);
        if (line.size() >= limits.heavyQueries()) {
            line.get(limits.heavyQueries() - 1).wake();
        }
    }
}
