using System.Text.Json.Nodes;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>The columns of sessions.csv, each with the value that a reload shows of it.</summary>
internal static class SessionColumns
{
    public static readonly Columns Table = new(
        Required:
        [
            CommonColumns.CompId,
            OfMember(CommonColumns.Firm, member => member?.Firm),
            OfMember(CommonColumns.Role, member => member is null ? null : Words.Of(member.Role)),
        ],
        Optional:
        [
            OfMember(new("lei"), member => member?.Lei),
            OfMember(Column.Number("tps"), member => member?.Tps),
            OfMember(new("self_trade"), member => Words.Of(member?.SelfTrade ?? default)),
            OfMember(Protection("cancel_on_disconnect"), member => member?.CancelOnDisconnectMs is not null),
            OfMember(Column.Number("disconnect_grace_ms"), member => member?.CancelOnDisconnectMs),
            Protection("password_hash"),
            OfProfile(Protection("client_certificate"), profile => ListOf(profile.Credentials.Certificates)),
            OfProfile(Protection("allow"), profile => ListOf(profile.Credentials.Networks)),
            OfProfile(new("reset_on_logon"), profile => profile.ResetOnLogon),
            OfProfile(new("sequence_reset"), ResetOf),
            OfProfile(new("dialect"), profile => profile.Dialect.HasFlag(SentFlags.Mifid) ? "mifid" : "standard"),
            OfProfile(new("timestamps"), profile => profile.Dialect.HasFlag(SentFlags.Microseconds)) with
            {
                ListedAs = "microseconds",
            },
            OfProfile(new("unknown_tags"), profile => Words.Of(profile.UnknownTags)),
        ]
    );

    private static Column Protection(string name) => new(name) { Protects = true };

    // The journal keeps these. A new session has no earlier membership.
    private static ComparedColumn<Membership?> OfMember(Column column, Func<Membership?, JsonNode?> valueOf) =>
        new(column, valueOf);

    // Only the files know these.
    private static ComparedColumn<SessionProfile> OfProfile(Column column, Func<SessionProfile, JsonNode?> valueOf) =>
        new(column, valueOf);

    private static JsonNode ResetOf(SessionProfile profile) =>
        profile.ResetSchedule == ResetSchedule.Never
            ? "never"
            : $"{Words.Of(profile.ResetSchedule)} at {profile.ResetTime:HH:mm}";

    private static string? ListOf<T>(T[] items) => items.Length == 0 ? null : string.Join(' ', items);
}
