using System.Text;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Translation;

/// <summary>Finds, in one type of message, a field that <see cref="FieldClasses"/> refuses.</summary>
internal sealed class InstructionFilter
{
    /// <summary>Each type that has a filter of its own is one ASCII character.</summary>
    public const int TypeCount = 128;

    private static readonly InstructionFilter?[] _byType =
    [
        .. Enumerable.Range(0, TypeCount).Select(type => Create((char)type)),
    ];

    private readonly Rule?[] _byTag;

    private InstructionFilter(char type, IEnumerable<FieldClass> rows)
    {
        Type = (MsgType)type;
        List<(int Tag, Rule Rule)> rules = [];
        foreach (var row in rows)
        {
            foreach (var field in row.Fields)
                rules.Add((field.Tag, RuleFor(field.Name, row)));
        }

        _byTag = new Rule?[rules.Max(entry => entry.Tag) + 1];
        foreach (var (tag, rule) in rules)
            _byTag[tag] = rule;
    }

    public MsgType Type { get; }

    /// <summary>Every tag that it can refuse.</summary>
    public IEnumerable<int> Tags => Enumerable.Range(0, _byTag.Length).Where(tag => _byTag[tag] is not null);

    private static IEnumerable<FieldClass> RowsThatCanRefuse =>
        FieldClasses.Fix44.Concat(FieldClasses.LaterVersions).Where(row => row.CanRefuse);

    /// <summary>Null if such a message has no instructions. A mass status request has those of a mass cancel.</summary>
    public static InstructionFilter? For(MsgType type)
    {
        if (type == MsgType.OrderMassStatusRequest)
            type = MsgType.OrderMassCancelRequest;
        return (int)type < _byType.Length ? _byType[(int)type] : null;
    }

    /// <returns>The words that refuse the field; null if it is taken.</returns>
    public byte[]? FindRefusal(in FixMessage message, int index, in Request request)
    {
        int tag = message.TagAt(index);
        if ((uint)tag >= (uint)_byTag.Length || _byTag[tag] is not { } rule)
            return null;
        bool isAccepted = rule.Accepts is not null && rule.Accepts.Allows(message.ValueAt(index), request);
        return isAccepted ? null : rule.Refusal;
    }

    private static InstructionFilter? Create(char type)
    {
        var rows = RowsThatCanRefuse.Where(row => row.Messages.Contains(type, StringComparison.Ordinal)).ToList();
        return rows.Count == 0 ? null : new InstructionFilter(type, rows);
    }

    private static Rule RuleFor(string field, FieldClass row)
    {
        string refusal = row.Accepts is null
            ? $"{field} is not offered; leave it out"
            : $"{field} asks for what is not offered; leave it out, or send {row.Accepts.Words}";
        return new Rule(row.Accepts, Encoding.ASCII.GetBytes(refusal));
    }

    private sealed record Rule(Tolerance? Accepts, byte[] Refusal);
}
