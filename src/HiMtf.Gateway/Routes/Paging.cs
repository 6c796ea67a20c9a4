using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;

namespace HiMtf.Gateway.Routes;

/// <summary>A search of today's rows, from the newest back.</summary>
internal interface IPagedSearch
{
    bool IsPageFull { get; }

    /// <summary>Looks at up to <see cref="Paging.RowsPerQuery"/> rows, on the core's thread.</summary>
    /// <returns>The id of the oldest that was looked at; or null if there is none before it.</returns>
    long? GoOn(VenueState state, long beforeId);
}

/// <summary>A search goes in short queries, and orders go between them.</summary>
internal static class Paging
{
    public const int RowsPerQuery = 500;
    public const int PageLength = 100;

    // One call looks at so many, and then gives a cursor to go on from.
    private const int MaxRows = 1_000_000;
    private const int MaxRowsOfFirm = 20_000;

    /// <returns>The number in a cursor; or with none, one above all.</returns>
    public static long ReadCursor(string? cursor, string prefix)
    {
        long number = string.IsNullOrEmpty(cursor) ? long.MaxValue : VenueIds.NumberOf(cursor, prefix);
        return number > 0 ? number : throw new BadHttpRequestException("cursor must be the next of an earlier answer.");
    }

    /// <summary>
    /// Makes one query after another, each from the id that the last one reached, until the page is full.
    /// </summary>
    /// <returns>The cursor to go on from; or null if the day's first row has been looked at.</returns>
    public static async Task<string?> RunAsync(
        AdminContext admin,
        HttpContext http,
        string? cursor,
        IPagedSearch search
    )
    {
        long? beforeId = ReadCursor(cursor, admin.IdPrefix);
        int rowsLeft = Caller.Of(http).IsFirm ? MaxRowsOfFirm : MaxRows;
        while (rowsLeft > 0 && !search.IsPageFull && beforeId is { } id)
        {
            http.RequestAborted.ThrowIfCancellationRequested();
            beforeId = await admin.ReadAsync((state, _) => search.GoOn(state, id));
            rowsLeft -= RowsPerQuery;
        }

        return beforeId is null ? null : $"{admin.IdPrefix}{beforeId}";
    }
}
