using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.History;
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

/// <summary>A change that leaves some edits for the next start.</summary>
internal interface IAwaitsRestart
{
    IReadOnlyList<ValueChange> AwaitsRestart { get; }
}

/// <summary>What a change would do, or what it did. The worst comes first.</summary>
/// <param name="Status">"preview" or "done".</param>
/// <param name="OrdersWaiting">Other orders, which can still trade: in a frozen book, or in a grace period.</param>
/// <param name="Orders">In a preview, the first few of those that would be cancelled.</param>
/// <param name="Changes">Up to 1,000 of <paramref name="ChangeCount"/>, from the call's offset.</param>
internal sealed record ChangeAnswer(
    string Status,
    string Summary,
    IReadOnlyList<string> Warnings,
    int OrdersCancelled,
    int OrdersWaiting,
    IReadOnlyList<OrderView> Orders,
    IReadOnlyList<ChangeView> Changes,
    int ChangeCount
)
{
    private const int MaxChanges = 1_000;

    /// <summary>In a preview: the text to give back as expect.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Plan { get; init; }

    /// <summary>Anything else to know, such as new hours that wait for midnight.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>For a reload: the edited settings that only a restart puts in force.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ChangeView>? AwaitsRestart { get; init; }

    /// <summary>Why a call that was not meant as a preview has got one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Faults { get; init; }

    public static async Task<ChangeAnswer> OfAsync(
        AdminContext admin,
        ChangeRequest call,
        Change change,
        CommandResult result
    )
    {
        bool isPreview = call.Actor.IsPreview || result.Status == CommandStatus.Conflict;

        // These have journalled nothing, and what they saw may not be committed yet. A read waits until it is.
        bool onlyRead = isPreview || result.IsRepeat;
        var orders = onlyRead ? await admin.ReadAsync((state, _) => ViewsOf(state, result.Cancelled.FirstIds)) : [];
        string[] notes = [.. result.Notes, .. call.Strays.Select(stray => $"{stray} That is ignored.")];
        return new ChangeAnswer(
            isPreview ? "preview" : "done",
            AuditEntry.Shortened(change.InWords(admin.IdPrefix)),
            result.Warnings,
            result.Cancelled.Count,
            result.Cancelled.Waiting,
            orders,
            [.. result.Changes.Skip(call.Offset).Take(MaxChanges).Select(ChangeView.Of)],
            result.Changes.Count
        )
        {
            Plan = isPreview ? new PlanText(change, admin.IdPrefix).Of(result) : null,
            Notes = notes.Length > 0 ? notes : null,
            AwaitsRestart = (change as IAwaitsRestart)?.AwaitsRestart.Select(ChangeView.Of).ToList(),
            Faults = result.Faults.Count > 0 ? result.Faults : null,
        };
    }

    private static OrderView[] ViewsOf(VenueState state, IReadOnlyList<long> ids)
    {
        var handles = ids.Select(state.Market.Orders.Find).Where(handle => handle != OrderStore.None);
        return [.. handles.Select(handle => OrderView.Of(state, state.Market.Orders.Read(handle)))];
    }
}
