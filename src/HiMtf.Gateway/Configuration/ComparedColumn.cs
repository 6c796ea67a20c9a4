using System.Text.Json.Nodes;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>A column whose edits a reload lists. <typeparamref name="T"/> is what its row is read into.</summary>
internal sealed record ComparedColumn<T> : Column
{
    private readonly Func<T, JsonNode?> _valueOf;

    public ComparedColumn(Column column, Func<T, JsonNode?> valueOf)
        : base(column) => _valueOf = valueOf;

    /// <summary>The name of its edits, if that is not the column's.</summary>
    public string? ListedAs { get; init; }

    public ValueChange Compare(string subject, T old, T now) =>
        new(subject, ListedAs ?? Name, _valueOf(old), _valueOf(now));
}
