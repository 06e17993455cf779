package io.fleetfix.service.live;

import static java.util.Objects.requireNonNull;

import io.fleetfix.service.config.Tokens;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.common.Endpoint;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.errors.SecurityDisabledException;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.server.authorizer.AclCreateResult;
import org.apache.kafka.server.authorizer.AclDeleteResult;
import org.apache.kafka.server.authorizer.Action;
import org.apache.kafka.server.authorizer.AuthorizableRequestContext;
import org.apache.kafka.server.authorizer.AuthorizationResult;
import org.apache.kafka.server.authorizer.Authorizer;
import org.apache.kafka.server.authorizer.AuthorizerServerInfo;
import org.jspecify.annotations.Nullable;

/**
 * Lets a request of the folder's broker pass if it is the service's own or an operator's, or if the folder is open. It
 * judges each request, so that a revoked token or a first operator takes effect on connections that are open already.
 * The broker makes it from its name.
 */
public final class BrokerGuard implements Authorizer {
    static final String TOKENS_FILE = "fleetfix.tokens.file";
    static final String OWN_HASH = "fleetfix.own.hash";

    private static final long REREAD_NS = TimeUnit.MILLISECONDS.toNanos(500);

    private @Nullable Tokens tokens;
    private String ownHash = "";
    private volatile long readAtNs = System.nanoTime();

    public BrokerGuard() {}

    @Override
    public void configure(Map<String, ?> settings) {
        ownHash = String.valueOf(settings.get(OWN_HASH));
        try {
            tokens = new Tokens(Path.of(String.valueOf(settings.get(TOKENS_FILE))));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** @param principal the hash of the token that a client has shown, as {@link BrokerLogin} names it */
    boolean allows(String principal) {
        if (principal.equals(ownHash)) {
            return true;
        }
        Tokens known = requireNonNull(tokens);
        if (System.nanoTime() - readAtNs > REREAD_NS) {
            readAtNs = System.nanoTime();
            known.catchUp();
        }
        if (principal.equals(KafkaPrincipal.ANONYMOUS.getName())) {
            return !known.isLocked();
        }
        Tokens.Holder holder = known.holderOfHash(principal);
        return holder != null && holder.role() == Tokens.Role.OPERATOR;
    }

    @Override
    public List<AuthorizationResult> authorize(AuthorizableRequestContext request, List<Action> actions) {
        boolean allowed = allows(request.principal().getName());
        return Collections.nCopies(actions.size(), allowed ? AuthorizationResult.ALLOWED : AuthorizationResult.DENIED);
    }

    @Override
    public Map<Endpoint, ? extends CompletionStage<Void>> start(AuthorizerServerInfo server) {
        return server.endpoints().stream()
                .collect(Collectors.toMap(endpoint -> endpoint, any -> CompletableFuture.<Void>completedFuture(null)));
    }

    @Override
    public List<? extends CompletionStage<AclCreateResult>> createAcls(
            AuthorizableRequestContext request, List<AclBinding> bindings) {
        throw noAcls();
    }

    @Override
    public List<? extends CompletionStage<AclDeleteResult>> deleteAcls(
            AuthorizableRequestContext request, List<AclBindingFilter> filters) {
        throw noAcls();
    }

    @Override
    public Iterable<AclBinding> acls(AclBindingFilter filter) {
        return List.of();
    }

    @Override
    public void close() {}

    private static SecurityDisabledException noAcls() {
        return new SecurityDisabledException("this broker goes by fleetfix's tokens, and keeps no ACLs");
    }
}
