package io.fleetfix.service.live;

import io.fleetfix.service.config.Tokens;
import java.security.Provider;
import java.security.Security;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.CallbackHandler;
import javax.security.auth.callback.UnsupportedCallbackException;
import javax.security.auth.login.AppConfigurationEntry;
import javax.security.sasl.SaslServer;
import javax.security.sasl.SaslServerFactory;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.plain.PlainAuthenticateCallback;
import org.apache.kafka.common.security.plain.internals.PlainSaslServer;
import org.jspecify.annotations.Nullable;

/**
 * SASL PLAIN for the folder's broker, with a token as the password and any user name. Kafka would name the client by
 * that user name. Here it is named by its token's hash, so that {@link BrokerGuard} knows when that very token ends.
 * The broker makes it from its name.
 */
public final class BrokerLogin implements AuthenticateCallbackHandler {
    static {
        Security.insertProviderAt(new Mechanism(), 1);
    }

    private final BrokerGuard guard = new BrokerGuard();

    public BrokerLogin() {}

    @Override
    public void configure(Map<String, ?> settings, String mechanism, List<AppConfigurationEntry> entries) {
        guard.configure(settings);
    }

    /** Each connection has a handler of its own. */
    @Override
    public void handle(Callback[] callbacks) throws UnsupportedCallbackException {
        throw new UnsupportedCallbackException(callbacks[0]);
    }

    @Override
    public void close() {}

    private SaslServer forConnection() {
        AtomicReference<String> hash = new AtomicReference<>("");
        CallbackHandler check = callbacks -> {
            for (Callback callback : callbacks) {
                if (callback instanceof PlainAuthenticateCallback login) {
                    hash.set(Tokens.hash(new String(login.password())));
                    login.authenticated(guard.allows(String.valueOf(hash.get())));
                }
            }
        };
        return new PlainSaslServer(check) {
            @Override
            public String getAuthorizationID() {
                return String.valueOf(hash.get());
            }
        };
    }

    /** Java finds SASL servers through providers. This one passes over every other broker in the process. */
    private static final class Mechanism extends Provider implements SaslServerFactory {
        private static final long serialVersionUID = 1;

        Mechanism() {
            super("fleetfix", "1", "SASL PLAIN by token");
            putService(new Service(this, "SaslServerFactory", "PLAIN", Mechanism.class.getName(), null, null) {
                @Override
                public Object newInstance(Object unused) {
                    return Mechanism.this;
                }
            });
        }

        @Override
        public @Nullable SaslServer createSaslServer(
                String mechanism, String protocol, String server, Map<String, ?> properties, CallbackHandler handler) {
            return handler instanceof BrokerLogin login ? login.forConnection() : null;
        }

        @Override
        public String[] getMechanismNames(Map<String, ?> properties) {
            return new String[] {"PLAIN"};
        }
    }
}
