namespace HiMtf.Gateway.History;

/// <summary>What a search asks for. Null lets all through.</summary>
internal sealed record Criteria(DateOnly? Day)
{
    /// <summary>As it was first listed.</summary>
    public string? Firm { get; init; }

    public string? Isin { get; init; }

    public string? ClOrdId { get; init; }

    public bool? IsLive { get; init; }

    /// <summary>For the audit trail: part of an entry's author, words, values or reason, in any case.</summary>
    public string? Text { get; init; }

    public long? FromUs { get; init; }

    public long? UntilUs { get; init; }

    /// <summary>From the cursor of an earlier page.</summary>
    public long? BeforeId { get; init; }

    /// <summary>Only these fixed texts go into a statement. What users type goes in as <see cref="Values"/>.</summary>
    public string Where()
    {
        (bool IsAsked, string Condition)[] conditions =
        [
            (true, "TRUE"),
            (Day is not null, "day = ?1"),
            (Firm is not null, "firm = ?2"),
            (Isin is not null, "isin = ?3"),
            (ClOrdId is not null, "cl_ord_id = ?4"),
            (Text is not null, "instr(words, ?5)"),
            (FromUs is not null, "time_us >= ?6"),
            (UntilUs is not null, "time_us < ?7"),
            (BeforeId is not null, "id < ?8"),
            (IsLive == true, "is_live"),
            (IsLive == false, "NOT is_live"),
        ];
        return string.Join(" AND ", conditions.Where(each => each.IsAsked).Select(each => each.Condition));
    }

    public object?[] Values() =>
        [Day?.DayNumber, Firm, Isin, ClOrdId, Text?.ToUpperInvariant(), FromUs, UntilUs, BeforeId];
}
