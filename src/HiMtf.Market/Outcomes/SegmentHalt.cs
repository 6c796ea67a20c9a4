using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Outcomes;

/// <summary>A segment's halt starts or ends. Each of its instruments has a change of status too.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SegmentHalt(Segment Segment, bool IsHalted);
