using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>The part of a day that a search asks for.</summary>
internal readonly record struct TimeRange(long? FromUs, long? UntilUs)
{
    /// <param name="to">It includes the whole minute or second that it names.</param>
    public static TimeRange Read(DateOnly day, string? from, string? to)
    {
        long? fromUs = TimeOf(day, from, nameof(from));
        bool hasSeconds = to?.Count(c => c is ':' or '.') > 1;
        long lastUnitUs = hasSeconds ? RomeTime.UsPerSecond : RomeTime.UsPerMinute;
        long? untilUs = TimeOf(day, to, nameof(to)) + lastUnitUs;

        return fromUs >= untilUs ? throw new BadHttpRequestException("from is after to.") : new(fromUs, untilUs);
    }

    private static long? TimeOf(DateOnly day, string? text, string name)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        if (DateStyle.ReadTime(text.Trim()) is { } time)
            return RomeTime.ToUs(day, time);
        if (SettingsReader.ReadMoment(text.Trim()) is { } moment)
            return RomeTime.ToUs(moment);

        throw new BadHttpRequestException($"{name} must be a Rome time such as 10:15 or 10:15:30.");
    }
}
