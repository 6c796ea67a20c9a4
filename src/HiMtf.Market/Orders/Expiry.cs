using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>
/// When a dated order ends, as one number: the day number of a date for shares, and an instant for certificates. The
/// number itself says which, so it reads the same whatever its instrument has since become. Zero is none.
/// </summary>
internal static class Expiry
{
    // As an instant, the last day number is four seconds into 1970.
    public static bool IsInstant(long expiry) => expiry > DateOnly.MaxValue.DayNumber;

    public static long Of(in Request request, Segment segment)
    {
        if (request.Validity != Validity.Dated)
            return 0;
        return segment == Segment.HiCert ? request.ExpireTimeUs : request.ExpireDate.DayNumber;
    }

    public static DateOnly ToDate(long expiry) => DateOnly.FromDayNumber((int)expiry);
}
