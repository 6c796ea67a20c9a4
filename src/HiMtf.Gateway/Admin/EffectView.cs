using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>One value before and after a change.</summary>
/// <param name="Text">The same in words.</param>
internal sealed record ChangeView(
    string Subject,
    string Name,
    JsonNode? Old,
    JsonNode? New,
    decimal? ChangePercent,
    string Text
)
{
    public static ChangeView Of(ValueChange change) =>
        new(change.Subject, change.Name, change.Old, change.New, change.ChangePercent(), change.ToString());
}

/// <summary>What a change would do, for a preview; or what it did, for a reload.</summary>
/// <param name="Status">"preview" or "done".</param>
/// <param name="Changes">The first <see cref="MaxChanges"/> of <paramref name="ChangeCount"/>.</param>
/// <param name="Orders">In a preview, the first few of those that would be cancelled.</param>
internal sealed record EffectView(
    string Status,
    string? Summary,
    IReadOnlyList<ChangeView> Changes,
    int ChangeCount,
    int OrdersCancelled,
    IReadOnlyList<OrderView> Orders,
    IReadOnlyList<string> Warnings
)
{
    public const int MaxChanges = 1_000;

    /// <inheritdoc cref="Done.Notes"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>For a reload: the edited settings that only a restart puts in force.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ChangeView>? AwaitsRestart { get; init; }

    public static async Task<EffectView> OfAsync(AdminContext venue, Actor actor, CommandResult result)
    {
        var ids = actor.IsPreview ? result.Cancelled.FirstIds : [];
        var orders = ids.Count == 0 ? [] : await venue.Control.QueryAsync((state, _) => ViewsOf(state, ids));
        return new EffectView(
            actor.IsPreview ? "preview" : "done",
            actor.Summary,
            [.. result.Changes.Take(MaxChanges).Select(ChangeView.Of)],
            result.Changes.Count,
            result.Cancelled.Count,
            orders,
            result.Warnings
        )
        {
            Notes = result.Notes.Count > 0 ? result.Notes : null,
        };
    }

    private static OrderView[] ViewsOf(VenueState state, IReadOnlyList<long> ids)
    {
        var handles = ids.Select(state.Market.Orders.Find).Where(handle => handle != OrderStore.None);
        return [.. handles.Select(handle => OrderView.Of(state, state.Market.Orders.Read(handle)))];
    }
}
