package io.cubeforest.service.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/** What all of an engine's queries share: the permits to wait, and the queue of heavy queries, whose front may run. */
final class AdmissionControl {
    final Limits limits;
    final Semaphore waitingPermits;
    volatile boolean stopping;

    private final List<QueryContext> queue = new ArrayList<>();

    AdmissionControl(Limits limits) {
        this.limits = limits;
        this.waitingPermits = new Semaphore(limits.waitingRequests());
    }

    synchronized void enqueue(QueryContext context) {
        queue.add(context);
    }

    synchronized boolean hasTurn(QueryContext context) {
        return queue.indexOf(context) < limits.heavyQueries();
    }

    synchronized void dequeue(QueryContext context) {
        queue.remove(context);
        if (queue.size() >= limits.heavyQueries()) {
            queue.get(limits.heavyQueries() - 1).wake();
        }
    }
}
