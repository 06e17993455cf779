package io.fleetfix.service.paging;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** Gets each change as one JSON object. Chats that refuse that object get their own form of its text. */
final class Webhook implements Receiver {
    private static final int DISCORD_MAX_CHARACTERS = 2000;

    private final Endpoint endpoint;
    private final List<Form> forms;

    private enum Form {
        /** Slack, Mattermost and Rocket.Chat show its text, and pass over the other fields. */
        PAGE,
        /** Google Chat refuses any field that it does not know. */
        TEXT,
        DISCORD,
        /** The workflows of Microsoft Teams accept any body, but show only a card. */
        CARD
    }

    Webhook(String address) {
        endpoint = new Endpoint(address);
        forms = formsFor(URI.create(address).getPath());
    }

    @Override
    public boolean send(OpenPages.Change change) throws IOException, InterruptedException {
        for (Form form : forms) {
            if (endpoint.post(body(form, change.after()))) {
                return true;
            }
        }
        return false;
    }

    /** A relay can hide a chat's path, so a receiver that refuses the page is offered the chats' forms in turn. */
    private static List<Form> formsFor(String path) {
        if (path.matches("/v1/spaces/[^/]+/messages")) {
            return List.of(Form.TEXT);
        }
        if (path.matches("/api(/v\\d+)?/webhooks/\\d+/[^/]+")) {
            return List.of(Form.DISCORD);
        }
        return path.matches(".*/workflows/[^/]+/triggers/manual/.*")
                ? List.of(Form.CARD)
                : List.of(Form.PAGE, Form.TEXT, Form.DISCORD);
    }

    private static Object body(Form form, Page page) {
        String text = page.text();
        return switch (form) {
            case PAGE -> page;
            case TEXT -> Map.of("text", text);
            // With no mentions allowed, a vehicle that is named @everyone calls nobody.
            case DISCORD ->
                Map.of(
                        "content", text.substring(0, Math.min(text.length(), DISCORD_MAX_CHARACTERS)),
                        "allowed_mentions", Map.of("parse", List.of()));
            case CARD -> card(text);
        };
    }

    private static Object card(String text) {
        Object block = Map.of("type", "RichTextBlock", "inlines", List.of(Map.of("type", "TextRun", "text", text)));
        Object card = Map.of("type", "AdaptiveCard", "version", "1.2", "body", List.of(block));
        return Map.of(
                "type",
                "message",
                "attachments",
                List.of(Map.of("contentType", "application/vnd.microsoft.card.adaptive", "content", card)));
    }
}
