package io.cubeforest.service.postgres;

import io.cubeforest.service.catalog.Activity;
import io.cubeforest.sql.SqlState;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** The open sessions, by the numbers that PostgreSQL's clients take for process ids. */
final class Sessions {
    static final int COUNT_MAX = 200;

    /** A session, and the secret by which another connection can cancel its statement. */
    record Member(PgSession session, int secret) {}

    private final SecureRandom random = new SecureRandom();
    private final Map<Integer, Member> members = new TreeMap<>();
    private int lastId;

    synchronized Member add(IntFunction<PgSession> withProcessId) {
        if (members.size() >= COUNT_MAX) {
            throw SqlState.TOO_MANY_CONNECTIONS.error("sorry, too many clients already: the limit is " + COUNT_MAX);
        }
        do {
            lastId = lastId % Integer.MAX_VALUE + 1;
        } while (members.containsKey(lastId));
        Member member = new Member(withProcessId.apply(lastId), random.nextInt());
        members.put(lastId, member);
        return member;
    }

    synchronized void remove(int processId) {
        members.remove(processId);
    }

    /** Answers a cancel request, which comes on a connection of its own and without a password. */
    synchronized void cancel(int processId, int secret) {
        Member member = members.get(processId);
        if (member != null && member.secret() == secret) {
            member.session().interrupt(false);
        }
    }

    /** Cancels for a session, which as in PostgreSQL may touch only those of its own user. */
    synchronized boolean cancel(int processId, String user, boolean disconnect) {
        Member member = members.get(processId);
        if (member == null) {
            return false;
        }
        if (!member.session().user().equals(user)) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error("that session belongs to another user");
        }
        member.session().interrupt(disconnect);
        return true;
    }

    synchronized List<Activity> activities() {
        return members.values().stream()
                .map(member -> member.session().activity())
                .toList();
    }

    synchronized int count() {
        return members.size();
    }
}
